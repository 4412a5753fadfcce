"""The words and marks that people put in their tables. Labels are written as `label_key` gives them."""

import unicodedata
from functools import lru_cache

from rotation_core.workbook.sources.cells import Value, text_of


def set_of(text: str) -> frozenset[str]:
    return frozenset(text.split())


WORKER = set_of(
    "worker workers name names employee employees person people staff operator operators who "
    "workername employeename staffname fullname member teammember associate mitarbeiter nom nombre "
    "naam workertask nametask"
)
TASK = set_of(
    "task tasks job jobs station stations post posts workstation activity taskname aufgabe poste tarea"
)
AMOUNT = set_of(
    "cost costs score scores rate price value level time hours minutes kosten cout coste costperday"
)
FIRST_NAME = set_of("firstname forename givenname vorname prenom")
LAST_NAME = set_of("lastname surname familyname nachname")
IDENTIFIER = set_of(
    "id no nr code number index row unnamed0 employeeid employeeno employeenumber empid empno workerid "
    "workerno staffid staffno staffnumber badge badgeno badgenumber personalnummer personalnr persnr "
    "payrollno clockno"
)
ABOUT_A_WORKER = set_of(
    "shift team crew department dept notes note comment comments remark remarks phone email age "
    "seniority grade role site location supervisor manager startdate hiredate wage hourlyrate fte "
    "schicht abteilung bemerkung"
)
# These may name a task, but not when they stand left of the names.
PLACE = set_of("line area zone cell group section level year week floor plant unit")
TOTAL = set_of(
    "total totals sum grandtotal subtotal rowtotal columntotal totalcost totalcosts average avg mean median "
    "minimum maximum target summe gesamt gesamtsumme gesamtergebnis mittelwert durchschnitt somme totale "
    "totaal razem celkem итого всего 合計 合计"
)
# These are people's names too.
TOTAL_OR_NAME = set_of("max min suma summa")
# These are tasks too.
DETAIL_OR_TASK = set_of("supervisor manager phone email")
WORK_DETAILS = set_of("rate payrate salary hours hoursweek hoursperweek years experience")
# Where two columns answer to one field, these labels give way.
VAGUE = set_of(
    "day days when away absent period rate value level time hours minutes wage grade status price "
    "skill skills"
)
AWAY = set_of(
    "away off absent sick ill holiday holidays leave annualleave sickleave vacation pto training course "
    "unavailable urlaub krank"
)
PRESENT = set_of("present in here p w work working available")

YES = set_of("y yes true ok ✓ ✔ ✅ ☑ √ ● • ■ + * q qualified trained certified ja j oui si sí wahr vrai ü")
NO = set_of(
    "n no false - -- --- – — − / n/a n.a. n.a na none nan null never barred ✗ ✘ ❌ 🚫 ☐ ∞ inf infinity "
    "nein non falsch faux unqualified untrained expired forbidden"
) | {"not allowed", "not qualified", "not trained", "not possible", "cannot", "can't"}
# These mean "yes" in one table and "no" in the next.
CROSS = set_of("x × х ✕ ☒")
RING = set_of("o ○ ◯ 〇")
MARKS = YES | NO | CROSS | RING


@lru_cache(maxsize=10_000, typed=True)
def mark_of(value: Value) -> str:
    return unicodedata.normalize("NFKC", text_of(value)).casefold().replace("\ufe0f", "")
