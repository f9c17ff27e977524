import random

from hbmols.io.scanner import Scanner
from tests import fuzzing

WORDS = ["0", "7", "007", "42", "999999999", "12345678901", "1.5", "-3", "+2", "1e2"]


def test_a_block_holds_the_floats_of_the_words_however_lines_are_read():
    rng = random.Random(fuzzing.SEED)
    for _ in range(fuzzing.rounds(300)):
        words = WORDS[: rng.choice([2, 5, 10])]
        lines = [rng.choices(words, k=rng.randint(1, 6)) for _ in range(3)]
        text = "\n".join(rng.choice([" ", "\t", " \t "]).join(line) for line in lines)
        scanner, most = Scanner(text, "in.txt"), rng.randint(1, 20)
        numbers = [float(word) for word in text.split()]
        assert scanner.numbers(most).values.tolist() == numbers[:most]
        assert scanner.numbers(99).values.tolist() == numbers[most:]
