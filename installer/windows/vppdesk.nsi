; A per-user installer, which needs no administrator. installer/build_windows.py defines VERSION, PAYLOAD and OUTPUT.
Unicode true
Name "VPP Desk"
OutFile "${OUTPUT}"
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor zlib
InstallDir "$LOCALAPPDATA\Programs\VPP Desk"

!include MUI2.nsh
!include LogicLib.nsh
!include x64.nsh

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\VPPDesk"
!define FILE_TYPE "VPPDesk.Case"
!define WINDOW "$INSTDIR\python\pythonw.exe"
!define MUI_ICON "${PAYLOAD}\vppdesk.ico"
!define MUI_UNICON "${PAYLOAD}\vppdesk.ico"

; There is no page for the folder: removing deletes whole subfolders, so it must be ours alone.
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_LICENSE "${PAYLOAD}\LICENSE.txt"
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; Windows lets nobody write to a running program, which tells us that VPP Desk is open.
!macro RefuseWhileRunning PROGRAM
    ${If} ${FileExists} "$INSTDIR\python\${PROGRAM}"
        ClearErrors
        FileOpen $0 "$INSTDIR\python\${PROGRAM}" a
        ${If} ${Errors}
            MessageBox MB_ICONSTOP "VPP Desk is running. Close it and try again." /SD IDOK
            Abort
        ${EndIf}
        FileClose $0
    ${EndIf}
!macroend

; Cases, settings and kept runs lie elsewhere, and stay.
!macro RemoveProgram
    !insertmacro RefuseWhileRunning pythonw.exe
    !insertmacro RefuseWhileRunning python.exe
    ${If} ${FileExists} "$INSTDIR\vppdesk.cmd"
        RMDir /r "$INSTDIR\python"
        RMDir /r "$INSTDIR\packages"
        RMDir /r "$INSTDIR\licences"
    ${EndIf}
!macroend

!macro TellExplorer
    System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Function .onInit
    ${IfNot} ${RunningX64}
        MessageBox MB_ICONSTOP "VPP Desk needs 64-bit Windows." /SD IDOK
        Abort
    ${EndIf}
FunctionEnd

Section
    !insertmacro RemoveProgram
    SetOutPath "$INSTDIR"
    File /r "${PAYLOAD}\*"
    WriteUninstaller "$INSTDIR\uninstall.exe"

    SetOutPath "$DOCUMENTS" ; The shortcuts' working folder.
    CreateShortcut "$SMPROGRAMS\VPP Desk.lnk" "${WINDOW}" "-m vppdesk" "$INSTDIR\vppdesk.ico"
    CreateShortcut "$DESKTOP\VPP Desk.lnk" "${WINDOW}" "-m vppdesk" "$INSTDIR\vppdesk.ico"

    WriteRegStr HKCU "Software\Classes\.vpp" "" "${FILE_TYPE}"
    WriteRegStr HKCU "Software\Classes\${FILE_TYPE}" "" "VPP Desk case"
    WriteRegStr HKCU "Software\Classes\${FILE_TYPE}\DefaultIcon" "" "$INSTDIR\vppdesk.ico"
    WriteRegStr HKCU "Software\Classes\${FILE_TYPE}\shell\open\command" "" '"${WINDOW}" -m vppdesk "%1"'
    !insertmacro TellExplorer

    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayName "VPP Desk"
    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayIcon "$INSTDIR\vppdesk.ico"
    WriteRegStr HKCU "${UNINSTALL_KEY}" InstallLocation "$INSTDIR"
    WriteRegStr HKCU "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
    WriteRegStr HKCU "${UNINSTALL_KEY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoModify 1
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoRepair 1
SectionEnd

Section Uninstall
    !insertmacro RemoveProgram
    Delete "$INSTDIR\vppdesk.cmd"
    Delete "$INSTDIR\vppdesk.ico"
    Delete "$INSTDIR\LICENSE.txt"
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR"
    Delete "$SMPROGRAMS\VPP Desk.lnk"
    Delete "$DESKTOP\VPP Desk.lnk"

    ReadRegStr $0 HKCU "Software\Classes\.vpp" ""
    ${If} $0 == "${FILE_TYPE}"
        DeleteRegValue HKCU "Software\Classes\.vpp" ""
        DeleteRegKey /ifempty HKCU "Software\Classes\.vpp"
    ${EndIf}
    DeleteRegKey HKCU "Software\Classes\${FILE_TYPE}"
    DeleteRegKey HKCU "${UNINSTALL_KEY}"
    !insertmacro TellExplorer
SectionEnd
