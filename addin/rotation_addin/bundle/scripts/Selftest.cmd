"%PYTHON%" -m rotation_addin.bundle.double_click selftest
set STATUS=%errorlevel%
pause
exit /b %STATUS%
