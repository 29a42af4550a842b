@echo off
rem The "bytescope" command. Add this folder to your PATH.
setlocal
set ELECTRON_RUN_AS_NODE=1
"%~dp0..\Bytescope.exe" "%~dp0..\resources\app.asar\bin\bytescope.js" %*
exit /b %errorlevel%
