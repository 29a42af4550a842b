; Offers Bytescope for every file, under "Open with" and in the context menu. No file type's default changes.
!macro customInstall
  WriteRegStr SHCTX "Software\Classes\Applications\${APP_EXECUTABLE_FILENAME}" "FriendlyAppName" "Bytescope"
  WriteRegStr SHCTX "Software\Classes\Applications\${APP_EXECUTABLE_FILENAME}\shell\open\command" "" '"$INSTDIR\${APP_EXECUTABLE_FILENAME}" -- "%1"'
  WriteRegStr SHCTX "Software\Classes\*\OpenWithList\${APP_EXECUTABLE_FILENAME}" "" ""
  WriteRegStr SHCTX "Software\Classes\*\shell\Bytescope" "" "Open with Bytescope"
  WriteRegStr SHCTX "Software\Classes\*\shell\Bytescope" "Icon" "$INSTDIR\${APP_EXECUTABLE_FILENAME}"
  WriteRegStr SHCTX "Software\Classes\*\shell\Bytescope" "NeverDefault" ""
  WriteRegStr SHCTX "Software\Classes\*\shell\Bytescope\command" "" '"$INSTDIR\${APP_EXECUTABLE_FILENAME}" -- "%1"'
!macroend

!macro customUnInstall
  DeleteRegKey SHCTX "Software\Classes\Applications\${APP_EXECUTABLE_FILENAME}"
  DeleteRegKey SHCTX "Software\Classes\*\OpenWithList\${APP_EXECUTABLE_FILENAME}"
  DeleteRegKey SHCTX "Software\Classes\*\shell\Bytescope"
!macroend
