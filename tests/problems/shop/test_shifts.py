import pytest

from hbmols.errors import InputError
from hbmols.problems.shop.shifts import DAY, WEEK, parse_shifts
from tests.fuzzing import mutations

WEEKDAYS, ALL = range(5), range(7)
SPELLINGS = [
    (
        [(WEEKDAYS, 6, 22)],
        "Mon-Fri 06:00-22:00|mon – fri 6:00 – 22:00|Monday to Friday, 6am to 10pm|M-F 6a-10p|"
        "Mo.-Fr. 06.00-22.00 Uhr|Montag bis Freitag von 6 bis 22 Uhr|Lun-Ven 6h-22h|L-V 6-22|"
        "du lundi au vendredi de 6h00 à 22h00|de lunes a viernes de 6:00 a 22:00|"
        "weekdays 0600-2200|06:00-22:00 Mon-Fri|Mon, Tue, Wed, Thu & Fri: 6 a.m. - 10 p.m.|"
        "Mon-Fri 06:00:00-22:00:00|Mon-Fri 6-14, 14-22|Mon-Fri 6-22; Sat, Sun closed|"
        "daily 6-22, weekends off|Mon-Fri 6-14; Mon-Fri 13:45-22|Mo-Fr 6 Uhr - 22 Uhr",
    ),
    ([(ALL, 0, 24)], "24/7|24x7|daily 00:00-24:00|täglich 24h|Mon-Sun 06:00-06:00|24h/24 7j/7"),
    (
        [(WEEKDAYS, 0, 24)],
        "24/5|Mon-Fri 24 hours|Mon-Fri all day|Mon 00:00 - Fri 24:00|Lu-Ve 0h-24h",
    ),
    ([(WEEKDAYS, 9, 17)], "Mon-Fri 9-5pm|Mon-Fri 9am-5|Mon-Fri 9-17"),
    (
        [(WEEKDAYS, 7, 12), (WEEKDAYS, 12.5, 15.5), ([5], 7, 12)],
        "Mon-Fri 07:00-12:00, 12:30-15:30; Sat 07:00-12:00|Mo-Sa 7-12\nMo-Fr 12.30-15.30|"
        "Mon-Fri 7am-noon and 12:30-3:30pm, Sat 7-12|Mon-Fri 7-15:30 (lunch 12-12:30); Sat 7-12",
    ),
    ([(range(6), 22, 38)], "Mon-Sat 22:00-14:00|Mon-Sat 10pm-2pm"),
    ([([6], 22, 142)], "Sun 22:00 - Fri 22:00|So 22 Uhr bis Fr 22 Uhr"),
    ([([1, 2, 3], 6, 14)], "Di-Do 6-14|Tues-Thurs 6-14|Ma-Je 6-14|Mar/Mié/Jue 6-14"),
    ([([4, 5, 6], 6, 14)], "Ve-Di 6-14|Vi-Do 6-14|Fr-So 6-14"),
]


def minutes(spans):
    return {minute % (WEEK // 60) for a, b in spans for minute in range(int(a) // 60, int(b) // 60)}


@pytest.mark.parametrize(("rules", "texts"), SPELLINGS)
def test_spellings(rules, texts):
    spans = [(d * DAY + a * 3_600, d * DAY + b * 3_600) for days, a, b in rules for d in days]
    wrong = [text for text in texts.split("|") if minutes(parse_shifts(text)) != minutes(spans)]
    assert not wrong


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("06:00-22:00", "the days are missing"),
        ("Mon-Fri", "the hours are missing"),
        ("", "the hours are missing"),
        ("Mon-Fri 9-5", "by day or by night"),
        ("Mon-Fri 08:00-4:30", "by day or by night"),
        ("Mon-Fri 8-12, 1-4", "by day or by night"),
        ("Di 6-14", "more than one day"),
        ("M-T 6-14", "more than one day"),
        ("Mon-Fri 6-22; Fri 6-14", "Name each day once"),
        ("Mon-Fri 06:00-25:00", "not a time of day"),
        ("Mon-Fri 6-14pm", "not a time of day"),
        ("early", "not a day"),
        ("werktags 6-14", "not a day"),
        ("Mon-Fri 8", "no hours from and to"),
        ("closed", "never works"),
    ],
)
def test_what_is_unclear_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_shifts(text)


def test_any_text_gives_shifts_or_our_error():
    read = 0
    for _, texts in SPELLINGS:
        for data in mutations(texts.replace("|", "; ").encode()[:90], 150):
            try:
                shifts = parse_shifts(data.decode(errors="replace"))
            except InputError:
                continue
            assert shifts and all(0 <= a < b <= a + WEEK for a, b in shifts)
            read += 1
    assert read
