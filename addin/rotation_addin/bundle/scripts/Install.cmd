"%PYTHON%" -B -m rotation_addin.bundle.double_click install
set STATUS=%errorlevel%
pause
exit /b %STATUS%
