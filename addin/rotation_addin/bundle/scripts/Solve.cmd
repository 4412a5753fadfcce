"%PYTHON%" -m rotation_addin.bundle.double_click solve %*
set STATUS=%errorlevel%
if not "%STATUS%"=="0" pause
exit /b %STATUS%
