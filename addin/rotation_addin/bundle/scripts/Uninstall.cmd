"%PYTHON%" -B -m rotation_core addin uninstall
if errorlevel 1 goto stopped
if not defined LOCALAPPDATA goto stopped
set "LASTING=%LOCALAPPDATA%\Programs\Job Rotation"
cd /d "%SystemRoot%"
rem This file may be among those removed, so the rest is one block, which is read whole before it runs.
(
    if exist "%LASTING%" rmdir /s /q "%LASTING%"
    if exist "%LASTING%\python-*" echo Some files are in use. Close Excel, and run Uninstall.cmd from the zip again.
    if not exist "%LASTING%\python-*" echo Job Rotation is removed. Your workbooks are untouched.
    pause
    exit 0
)
:stopped
pause
exit /b 1
