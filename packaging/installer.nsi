; Installs for the current user alone, so it needs no administrator.
; windows.py defines VERSION, PROGRAM, INSTALLER and ICON.
Unicode true
; A 64-bit installer where NSIS can make one, as on Debian: a 64-bit Wine runs no other.
!if /FileExists "${NSISDIR}/Stubs/lzma_solid-amd64-unicode"
  Target amd64-unicode
!endif
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor /SOLID lzma

!include MUI2.nsh
!include LogicLib.nsh

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Screenlens"
!define PROJECT_KEY "Software\Classes\Screenlens.Project"
!define WINDOW "$INSTDIR\screenlens-gui.exe"

Name "Screenlens ${VERSION}"
OutFile "${INSTALLER}"
InstallDir "$LOCALAPPDATA\Programs\Screenlens"
InstallDirRegKey HKCU "${UNINSTALL_KEY}" "InstallLocation"
VIProductVersion "${VERSION}.0"
VIAddVersionKey "ProductName" "Screenlens"
VIAddVersionKey "FileDescription" "Screenlens installer"
VIAddVersionKey "FileVersion" "${VERSION}"
VIAddVersionKey "LegalCopyright" "The Screenlens authors, MIT licence"

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "${WINDOW}"
!insertmacro MUI_PAGE_LICENSE "..\LICENSE"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro StopWith message
  MessageBox MB_ICONSTOP "${message}" /SD IDOK
  SetErrorLevel 2
  Abort
!macroend

; Windows will not open a running program for writing.
!macro RefuseIfRunning program
  ${If} ${FileExists} "${program}"
    ClearErrors
    FileOpen $0 "${program}" a
    ${If} ${Errors}
      !insertmacro StopWith "Screenlens is running. Close it, then try again."
    ${EndIf}
    FileClose $0
  ${EndIf}
!macroend

; Only what we installed: the user may keep projects in the same folder.
!macro RemoveProgram
  !insertmacro RefuseIfRunning "${WINDOW}"
  !insertmacro RefuseIfRunning "$INSTDIR\screenlens.exe"
  RMDir /r "$INSTDIR\_internal"
  RMDir /r "$INSTDIR\licences"
  Delete "${WINDOW}"
  Delete "$INSTDIR\screenlens.exe"
!macroend

!macro RefreshAssociations
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Section
  ${If} ${FileExists} "${WINDOW}"
    !insertmacro RemoveProgram
  ${ElseIf} ${FileExists} "$INSTDIR\_internal\*.*"
  ${OrIf} ${FileExists} "$INSTDIR\licences\*.*"
    !insertmacro StopWith "This folder has an _internal or licences folder that is not ours. Choose an empty one."
  ${EndIf}
  SetOutPath "$INSTDIR"
  ; The programs go first, so that an interrupted installation is known as ours next time.
  File "${PROGRAM}\*.exe"
  File /r /x screenlens.exe /x screenlens-gui.exe "${PROGRAM}\*.*"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  CreateShortcut "$SMPROGRAMS\Screenlens.lnk" "${WINDOW}"

  WriteRegStr HKCU "Software\Classes\.screenlens" "" "Screenlens.Project"
  WriteRegStr HKCU "${PROJECT_KEY}" "" "Screenlens project"
  WriteRegStr HKCU "${PROJECT_KEY}\DefaultIcon" "" '"${WINDOW}",0'
  WriteRegStr HKCU "${PROJECT_KEY}\shell\open\command" "" '"${WINDOW}" "%1"'
  !insertmacro RefreshAssociations

  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayName" "Screenlens"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayIcon" "${WINDOW}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "Publisher" "The Screenlens authors"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "InstallLocation" "$INSTDIR"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "UninstallString" '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${UNINSTALL_KEY}" "QuietUninstallString" '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoModify" 1
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoRepair" 1
SectionEnd

Section Uninstall
  !insertmacro RemoveProgram
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\Screenlens.lnk"
  DeleteRegKey HKCU "Software\Classes\.screenlens"
  DeleteRegKey HKCU "${PROJECT_KEY}"
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
  !insertmacro RefreshAssociations
SectionEnd
