from plans import rotation, text_of_sheet, values_of, write_xlsx

SKILLS = [
    ["Name", "Cut", "Weld"],
    ["Ana", "x", None],
    ["Ben", "x", "x"],
    ["Cy", "x", None],
    ["Di", "x", None],
]


def test_the_command_gives_figures_sentences_and_a_sheet(capsys, tmp_path, xml_errors):
    source = write_xlsx(
        tmp_path / "in.xlsx",
        Skills=SKILLS,
        Settings=[["Days", 5]],
        Absences=[["Worker", "From", "To"], ["Ben", 1, 2]],
    )
    status, result, _ = rotation(capsys, "train", source, "--json")
    assert (status, result["now"]) == (0, {"empty": 2, "exposed": 3})
    assert result["training"] == [
        {"worker": "Ana", "task": "Weld", "empty": 0, "exposed": 2},
        {"worker": "Cy", "task": "Weld", "empty": 0, "exposed": 0},
    ]
    sentence = "1. Train Ana on Weld: fills 2 empty places, and 1 fewer absence would leave a gap."
    assert sentence in rotation(capsys, "train", source)[2]
    output = tmp_path / "in-training.xlsx"
    rows = [row[:3] for row in values_of(output, "Training")]
    assert ["Cover", "good", "short"] in rows and ["Cy", "✓", "Train 2"] in rows and ["After 1", 2, 0] in rows
    assert sentence in text_of_sheet(output, "Training") and xml_errors(output) == []


def test_people_who_are_needed_elsewhere_are_not_to_spare(capsys, tmp_path):
    rows = [
        ["Name", "Cut", "Weld", "Pack", "Paint"],
        *([name, "x", "x", "x"] for name in ("Ana", "Ben", "Cy")),
    ]
    rows += [[name, None, None, None, "x"] for name in ("Di", "Eve")]
    rotation(capsys, "train", write_xlsx(tmp_path / "in.xlsx", Skills=rows))
    assert "Cover none none none thin" in text_of_sheet(tmp_path / "in-training.xlsx", "Training")
