Attribute VB_Name = "RotationFormulas"
Option Explicit

' The ribbon calls this. Virus scanners distrust a macro that starts when its file is opened.
Public Sub RotationRibbonLoaded(ribbon As Object)
    ' Mac is 1, not True, so "Not Mac" would hold there too.
    #If Mac Then
    #Else
        Dim wasSaved As Boolean
        wasSaved = ThisWorkbook.Saved
        On Error Resume Next
        DescribeFormulas
        ' Excel refuses while no workbook is on show, as at start-up.
        If Err.Number <> 0 And ThisWorkbook.IsAddin Then
            ThisWorkbook.IsAddin = False
            DescribeFormulas
            ThisWorkbook.IsAddin = True
        End If
        ThisWorkbook.Saved = wasSaved
    #End If
End Sub

Private Function Failure(ByVal description As String) As String
    Failure = "Job Rotation: Python did not answer. Install Job Rotation again to see why. (" & Left$(description, 150) & ")"
End Function

' The build writes what follows from rotation_addin.functions.
