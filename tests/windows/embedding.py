"""conda-forge's CPython for Windows, packed the way python.org packs its embeddable one."""

import io
import zipfile

_LIBRARIES = ("ffi*", "libbz2", "liblzma", "libcrypto*", "libssl*", "sqlite3", "libexpat", "zlib")
_LEFT_OUT = {"site-packages", "test", "tkinter", "idlelib", "lib2to3", "ensurepip", "turtledemo", "venv"}


def pack(prefix, path):
    with zipfile.PyZipFile(library := io.BytesIO(), "w") as compiled:
        for source in sorted((prefix / "Lib").iterdir()):
            if source.name not in _LEFT_OUT and (
                source.suffix == ".py" or (source / "__init__.py").is_file()
            ):
                compiled.writepy(source)
    patterns = ["python*.exe", "python*.dll", "vcruntime*.dll", "LICENSE*", "DLLs/*.pyd"]
    patterns += [f"Library/bin/{name}.dll" for name in _LIBRARIES]
    with zipfile.ZipFile(path, "w") as package:
        package.writestr("python311.zip", library.getvalue())
        package.writestr("python311._pth", "python311.zip\r\n.\r\n#import site\r\n")
        for file in (file for pattern in patterns for file in prefix.glob(pattern)):
            package.write(file, file.name)
