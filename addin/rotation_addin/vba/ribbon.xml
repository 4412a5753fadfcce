<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui" onLoad="RotationRibbonLoaded">
  <ribbon>
    <tabs>
      <tab id="JobRotation" label="Job Rotation">
        <group id="RotationStart" label="Start">
          <button id="RotationNewPlan" label="New plan" size="large" imageMso="FileNew"
                  onAction="RotationNewPlanFromRibbon" screentip="New plan"
                  supertip="Opens a new workbook with a grid to fill in and a few settings."/>
          <button id="RotationExample" label="Example" imageMso="TableInsertExcel"
                  onAction="RotationExampleFromRibbon" screentip="Example"
                  supertip="Opens a new workbook with a small plan of costs, ready to solve."/>
          <button id="RotationFloorExample" label="Floor example" imageMso="DataFormExcel"
                  onAction="RotationFloorExampleFromRibbon" screentip="Floor example"
                  supertip="Opens a new workbook with skills, absences and headcounts, ready to solve."/>
          <menu id="RotationInputs" label="More inputs" imageMso="SheetInsert" screentip="More inputs"
                supertip="Adds a sheet to fill in, such as one for absences or rules.">
            <button id="RotationAddAbsences" label="Absences" imageMso="DateAndTimeInsert"
                    onAction="RotationAddAbsencesFromRibbon" screentip="Add Absences"
                    supertip="A sheet for who is away, and when."/>
            <button id="RotationAddRules" label="Rules" imageMso="Bullets"
                    onAction="RotationAddRulesFromRibbon" screentip="Add Rules"
                    supertip="A sheet for rules of your own, with recipes to copy."/>
            <button id="RotationAddTasks" label="Tasks" imageMso="TableInsertExcel"
                    onAction="RotationAddTasksFromRibbon" screentip="Add Tasks"
                    supertip="A sheet for each task's headcount, priority and load."/>
            <button id="RotationAddWorkers" label="Workers" imageMso="AddressBook"
                    onAction="RotationAddWorkersFromRibbon" screentip="Add Workers"
                    supertip="A sheet for each person's team, working days and share."/>
            <button id="RotationAddHeadcount" label="Headcount" imageMso="AutoSum"
                    onAction="RotationAddHeadcountFromRibbon" screentip="Add Headcount"
                    supertip="A sheet for days that need more or fewer people."/>
            <button id="RotationAddPins" label="Pins" imageMso="Lock"
                    onAction="RotationAddPinsFromRibbon" screentip="Add Pins"
                    supertip="A sheet for who must do what, and when."/>
            <button id="RotationAddSkills" label="Skills" imageMso="AcceptInvitation"
                    onAction="RotationAddSkillsFromRibbon" screentip="Add Skills"
                    supertip="A sheet for who can do what."/>
            <button id="RotationAddChanges" label="Changes" imageMso="Refresh"
                    onAction="RotationAddChangesFromRibbon" screentip="Add Changes"
                    supertip="A sheet for skills or costs that change on a date."/>
            <button id="RotationAddMoves" label="Moves" imageMso="FillRight"
                    onAction="RotationAddMovesFromRibbon" screentip="Add Moves"
                    supertip="A sheet for which task may not follow which."/>
            <button id="RotationAddMoreSettings" label="More settings" imageMso="PropertySheet"
                    onAction="RotationAddMoreSettingsFromRibbon" screentip="Add More settings"
                    supertip="A sheet for settings such as Cycle, Turns and Time limit."/>
            <button id="RotationMoreInputs" label="All of these" imageMso="SheetInsert"
                    onAction="RotationMoreInputsFromRibbon" screentip="More inputs"
                    supertip="Adds every optional sheet that the workbook lacks."/>
          </menu>
        </group>
        <group id="RotationPlan" label="Plan">
          <button id="RotationSetUp" label="Set up" size="large" imageMso="PropertySheet"
                  onAction="RotationSetUpFromRibbon" screentip="Set up"
                  supertip="Shows on one sheet when the plan is, who and which tasks are in it, and how many each task takes."/>
          <menu id="RotationTheseAre" label="These are" size="large" imageMso="SelectAll" screentip="These are"
                supertip="If your sheet was misread: select some cells, and say what they are.">
            <button id="RotationTheseArePeople" label="People" imageMso="AddressBook"
                    onAction="RotationTheseArePeopleFromRibbon" screentip="These are People"
                    supertip="The selected cells are the names of the people."/>
            <button id="RotationTheseAreTasks" label="Tasks" imageMso="Bullets"
                    onAction="RotationTheseAreTasksFromRibbon" screentip="These are Tasks"
                    supertip="The selected cells are the names of the tasks."/>
            <button id="RotationTheseAreDates" label="Dates" imageMso="DateAndTimeInsert"
                    onAction="RotationTheseAreDatesFromRibbon" screentip="These are Dates"
                    supertip="The selected cells are the dates, or the headings of the periods."/>
            <button id="RotationTheseAreEntries" label="Entries" imageMso="TableInsertExcel"
                    onAction="RotationTheseAreEntriesFromRibbon" screentip="These are Entries"
                    supertip="The selected cells are the body of the table."/>
            <button id="RotationTheseAreNotUsed" label="Not used" imageMso="Delete"
                    onAction="RotationTheseAreNotUsedFromRibbon" screentip="These are Not used"
                    supertip="The selected cells are no part of the table."/>
          </menu>
          <button id="RotationSolve" label="Solve" size="large" imageMso="MacroPlay"
                  onAction="RotationSolveFromRibbon" screentip="Solve"
                  supertip="Finds the fairest or cheapest schedule within your rules. It starts from your last rota, two lists, or a sheet of skills or costs."/>
          <button id="RotationTradeOff" label="Trade-off" size="large" imageMso="ChartTypeLineInsertGallery"
                  onAction="RotationTradeOffFromRibbon" screentip="Trade-off"
                  supertip="Charts what each strength of a limit costs."/>
          <button id="RotationCompare" label="Compare" size="large" imageMso="ViewSideBySide"
                  onAction="RotationCompareFromRibbon" screentip="Compare"
                  supertip="Sets the published day-by-day heuristic beside the best schedule."/>
        </group>
        <group id="RotationKeepUp" label="Keep it up">
          <button id="RotationCheck" label="Check" size="large" imageMso="ErrorChecking"
                  onAction="RotationCheckFromRibbon" screentip="Check"
                  supertip="After edits by hand, marks the cells that break a rule and works out the new cost."/>
          <button id="RotationReplan" label="Re-plan" size="large" imageMso="Refresh"
                  onAction="RotationReplanFromRibbon" screentip="Re-plan"
                  supertip="After a new absence, mends the schedule with as few changes as possible."/>
          <button id="RotationNextPeriod" label="Next period" size="large" imageMso="FillRight"
                  onAction="RotationNextPeriodFromRibbon" screentip="Next period"
                  supertip="Rolls the schedule into history, moves the start date on, and solves again."/>
          <button id="RotationTrain" label="Train" size="large" imageMso="WhatIfAnalysisMenu"
                  onAction="RotationTrainFromRibbon" screentip="Train"
                  supertip="Says whom to train next, so that fewer absences leave a gap."/>
          <button id="RotationReport" label="Report" size="large" imageMso="ViewsReportView"
                  onAction="RotationReportFromRibbon" screentip="Report"
                  supertip="Says who has borne which loads, and which skills are about to lapse."/>
        </group>
        <group id="RotationHandOut" label="Hand out">
          <button id="RotationPrintPages" label="Print pages" size="large" imageMso="FilePrintPreview"
                  onAction="RotationPrintPagesFromRibbon" screentip="Print pages"
                  supertip="Adds a page a day in large type, and a slip for each person, ready to print."/>
          <button id="RotationCalendars" label="Export" size="large" imageMso="FileSaveAs"
                  onAction="RotationCalendarsFromRibbon" screentip="Export"
                  supertip="Saves a calendar file for each person, and the schedule as one long table."/>
        </group>
        <group id="RotationAbout" label="Help">
          <button id="RotationHelp" label="Help" size="large" imageMso="Help"
                  onAction="RotationHelpFromRibbon" screentip="Help"
                  supertip="Opens a one-page guide to the buttons and formulas."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
