Attribute VB_Name = "xlwings"
Option Explicit

' A formula or a shape in any workbook can call the procedures of a standard module. So xlwings' own code,
' which runs whatever it is given, lives in the class xlwingsCore, and the way in takes only our commands.

Private Const TITLE As String = "Job Rotation"
Private Const PERMISSION_DENIED As Long = 70
Private Const ESC_IS_IGNORED As Long = 0

Public Sub RunPython(PythonCommand As String)
    If Not IsOurCommand(PythonCommand) Then Exit Sub
    If ActiveWorkbook Is Nothing Then
        MsgBox "Open your plan first, or press New plan. If Excel offers Enable Editing, click it.", vbInformation, TITLE
        Exit Sub
    End If
    Dim core As xlwingsCore
    Set core = New xlwingsCore
    If Not core.HasInterpreter() Then
        MsgBox "Python is not where it was. Close Excel, and install Job Rotation again.", vbExclamation, TITLE
        Exit Sub
    End If
    Application.StatusBar = TITLE & ": starting..."
    #If Mac Then
        core.ExecuteMac PythonCommand, core.Interpreter(), "false"
    #Else
        ' Python restores these itself, unless it is killed.
        Dim calculationBefore As Long, failure As String
        calculationBefore = Application.Calculation
        On Error Resume Next
        ' Esc is for Python, which then hands over the best schedule so far.
        Application.EnableCancelKey = ESC_IS_IGNORED
        Err.Clear
        core.ExecuteWindows False, PythonCommand, core.Interpreter(), "false"
        If Err.Number <> 0 Then failure = Err.Description
        If Err.Number = PERMISSION_DENIED Then
            failure = "this PC does not let Excel start other programs. Save your workbook and drop it " & _
                "on Solve.cmd, in the Job Rotation folder. Or show your IT staff what Install.cmd reports."
        End If
        Application.Calculation = calculationBefore
        Application.ScreenUpdating = True
        Application.EnableEvents = True
        Application.StatusBar = False
        On Error GoTo 0
        If failure <> "" Then MsgBox "Python could not be started: " & failure, vbExclamation, TITLE
    #End If
End Sub

Private Function IsOurCommand(ByVal candidate As String) As Boolean
    Const OPENING As String = "import rotation_addin.macros; rotation_addin.macros."
    Dim macro As Variant
    For Each macro In Split("new_plan example floor_example more_inputs set_up solve trade_off compare check " & _
            "replan next_period train report print_pages calendars show_help " & _
            "add_absences add_rules add_tasks add_workers add_headcount add_pins add_skills add_changes " & _
            "add_moves add_more_settings " & _
            "these_are_people these_are_tasks these_are_dates these_are_entries these_are_not_used")
        If candidate = OPENING & macro & "()" Then IsOurCommand = True
    Next macro
End Function

' On Mac, xlwings calls this by name when Python ends.
Private Sub CleanUp()
    Dim core As xlwingsCore
    Set core = New xlwingsCore
    core.CleanUp
End Sub
