"""The files that a supervisor sees in the folder."""

from importlib.resources import files

FOLDER = "Job Rotation"


def launchers(python_folder: str) -> dict[str, bytes]:
    """By name. `python_folder` lies beside them."""
    templates = files("rotation_addin.bundle") / "scripts"
    opening = (templates / "opening.txt").read_text("ascii").replace("{python}", python_folder)
    texts = {one.name: opening + one.read_text("ascii") for one in templates.iterdir() if ".cmd" in one.name}
    texts["Read me.txt"] = (templates / "read-me.txt").read_text("ascii")
    return {name: text.replace("\n", "\r\n").encode() for name, text in texts.items()}
