Attribute VB_Name = "RotationButtons"
Option Explicit

' A button on a sheet passes no argument and one on the ribbon passes itself, so each has two entries.

Public Sub RotationNewPlan()
    Workbooks.Add
    RunPython "import rotation_addin.macros; rotation_addin.macros.new_plan()"
End Sub

Public Sub RotationNewPlanFromRibbon(control As Object)
    RotationNewPlan
End Sub

Public Sub RotationExample()
    Workbooks.Add
    RunPython "import rotation_addin.macros; rotation_addin.macros.example()"
End Sub

Public Sub RotationExampleFromRibbon(control As Object)
    RotationExample
End Sub

Public Sub RotationFloorExample()
    Workbooks.Add
    RunPython "import rotation_addin.macros; rotation_addin.macros.floor_example()"
End Sub

Public Sub RotationFloorExampleFromRibbon(control As Object)
    RotationFloorExample
End Sub

Public Sub RotationMoreInputs()
    RunPython "import rotation_addin.macros; rotation_addin.macros.more_inputs()"
End Sub

Public Sub RotationMoreInputsFromRibbon(control As Object)
    RotationMoreInputs
End Sub

Public Sub RotationAddAbsences()
    RunPython "import rotation_addin.macros; rotation_addin.macros.add_absences()"
End Sub

Public Sub RotationAddAbsencesFromRibbon(control As Object)
    RotationAddAbsences
End Sub

Public Sub RotationAddRules()
    RunPython "import rotation_addin.macros; rotation_addin.macros.add_rules()"
End Sub

Public Sub RotationAddRulesFromRibbon(control As Object)
    RotationAddRules
End Sub

Public Sub RotationAddTasks()
    RunPython "import rotation_addin.macros; rotation_addin.macros.add_tasks()"
End Sub

Public Sub RotationAddTasksFromRibbon(control As Object)
    RotationAddTasks
End Sub

Public Sub RotationAddWorkers()
    RunPython "import rotation_addin.macros; rotation_addin.macros.add_workers()"
End Sub

Public Sub RotationAddWorkersFromRibbon(control As Object)
    RotationAddWorkers
End Sub

Public Sub RotationAddHeadcount()
    RunPython "import rotation_addin.macros; rotation_addin.macros.add_headcount()"
End Sub

Public Sub RotationAddHeadcountFromRibbon(control As Object)
    RotationAddHeadcount
End Sub

Public Sub RotationAddPins()
    RunPython "import rotation_addin.macros; rotation_addin.macros.add_pins()"
End Sub

Public Sub RotationAddPinsFromRibbon(control As Object)
    RotationAddPins
End Sub

Public Sub RotationAddSkills()
    RunPython "import rotation_addin.macros; rotation_addin.macros.add_skills()"
End Sub

Public Sub RotationAddSkillsFromRibbon(control As Object)
    RotationAddSkills
End Sub

Public Sub RotationAddChanges()
    RunPython "import rotation_addin.macros; rotation_addin.macros.add_changes()"
End Sub

Public Sub RotationAddChangesFromRibbon(control As Object)
    RotationAddChanges
End Sub

Public Sub RotationAddMoves()
    RunPython "import rotation_addin.macros; rotation_addin.macros.add_moves()"
End Sub

Public Sub RotationAddMovesFromRibbon(control As Object)
    RotationAddMoves
End Sub

Public Sub RotationAddMoreSettings()
    RunPython "import rotation_addin.macros; rotation_addin.macros.add_more_settings()"
End Sub

Public Sub RotationAddMoreSettingsFromRibbon(control As Object)
    RotationAddMoreSettings
End Sub

Public Sub RotationSetUp()
    RunPython "import rotation_addin.macros; rotation_addin.macros.set_up()"
End Sub

Public Sub RotationSetUpFromRibbon(control As Object)
    RotationSetUp
End Sub

Public Sub RotationTheseArePeople()
    RunPython "import rotation_addin.macros; rotation_addin.macros.these_are_people()"
End Sub

Public Sub RotationTheseArePeopleFromRibbon(control As Object)
    RotationTheseArePeople
End Sub

Public Sub RotationTheseAreTasks()
    RunPython "import rotation_addin.macros; rotation_addin.macros.these_are_tasks()"
End Sub

Public Sub RotationTheseAreTasksFromRibbon(control As Object)
    RotationTheseAreTasks
End Sub

Public Sub RotationTheseAreDates()
    RunPython "import rotation_addin.macros; rotation_addin.macros.these_are_dates()"
End Sub

Public Sub RotationTheseAreDatesFromRibbon(control As Object)
    RotationTheseAreDates
End Sub

Public Sub RotationTheseAreEntries()
    RunPython "import rotation_addin.macros; rotation_addin.macros.these_are_entries()"
End Sub

Public Sub RotationTheseAreEntriesFromRibbon(control As Object)
    RotationTheseAreEntries
End Sub

Public Sub RotationTheseAreNotUsed()
    RunPython "import rotation_addin.macros; rotation_addin.macros.these_are_not_used()"
End Sub

Public Sub RotationTheseAreNotUsedFromRibbon(control As Object)
    RotationTheseAreNotUsed
End Sub

Public Sub RotationSolve()
    RunPython "import rotation_addin.macros; rotation_addin.macros.solve()"
End Sub

Public Sub RotationSolveFromRibbon(control As Object)
    RotationSolve
End Sub

Public Sub RotationTradeOff()
    RunPython "import rotation_addin.macros; rotation_addin.macros.trade_off()"
End Sub

Public Sub RotationTradeOffFromRibbon(control As Object)
    RotationTradeOff
End Sub

Public Sub RotationCompare()
    RunPython "import rotation_addin.macros; rotation_addin.macros.compare()"
End Sub

Public Sub RotationCompareFromRibbon(control As Object)
    RotationCompare
End Sub

Public Sub RotationCheck()
    RunPython "import rotation_addin.macros; rotation_addin.macros.check()"
End Sub

Public Sub RotationCheckFromRibbon(control As Object)
    RotationCheck
End Sub

Public Sub RotationReplan()
    RunPython "import rotation_addin.macros; rotation_addin.macros.replan()"
End Sub

Public Sub RotationReplanFromRibbon(control As Object)
    RotationReplan
End Sub

Public Sub RotationNextPeriod()
    RunPython "import rotation_addin.macros; rotation_addin.macros.next_period()"
End Sub

Public Sub RotationNextPeriodFromRibbon(control As Object)
    RotationNextPeriod
End Sub

Public Sub RotationTrain()
    RunPython "import rotation_addin.macros; rotation_addin.macros.train()"
End Sub

Public Sub RotationTrainFromRibbon(control As Object)
    RotationTrain
End Sub

Public Sub RotationReport()
    RunPython "import rotation_addin.macros; rotation_addin.macros.report()"
End Sub

Public Sub RotationReportFromRibbon(control As Object)
    RotationReport
End Sub

Public Sub RotationPrintPages()
    RunPython "import rotation_addin.macros; rotation_addin.macros.print_pages()"
End Sub

Public Sub RotationPrintPagesFromRibbon(control As Object)
    RotationPrintPages
End Sub

Public Sub RotationCalendars()
    RunPython "import rotation_addin.macros; rotation_addin.macros.calendars()"
End Sub

Public Sub RotationCalendarsFromRibbon(control As Object)
    RotationCalendars
End Sub

Public Sub RotationHelp()
    Workbooks.Add
    RunPython "import rotation_addin.macros; rotation_addin.macros.show_help()"
End Sub

Public Sub RotationHelpFromRibbon(control As Object)
    RotationHelp
End Sub
