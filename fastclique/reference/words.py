"""The twin of the graph readers' scanner."""

import re

_COMMENT = re.compile(rb"(?<![^\0- ])[#%]")
_WORD = re.compile(rb"[^\0- ]+")


def scan(text: bytes) -> tuple[list[int], list[int], list[int]]:
    """Split text that ends in a line feed into words and lines.

    A word of up to 18 digits is coded as its value, and any other as the complement of
    `256 * offset + length`, with the length capped at 255. A word that begins with # or % starts
    a comment. A line that holds only a comment is dropped, and a blank line is kept.

    Returns:
        The words' codes; the index of each line's first word, and one past the last; and each
        line's number, from 1.

    >>> scan(b"% title\\n7 8\\n\\n9 # note\\n")
    ([7, 8, 9], [0, 2, 2, 3], [2, 3, 4])
    """
    words: list[int] = []
    starts, numbers, offset = [0], [], 0
    for number, line in enumerate(text.split(b"\n")[:-1], start=1):
        content, *comment = _COMMENT.split(line, maxsplit=1)
        for match in _WORD.finditer(content):
            word = match[0]
            if word.isdigit() and len(word) <= 18:
                words.append(int(word))
            else:
                words.append(~(256 * (offset + match.start()) + min(len(word), 255)))
        if len(words) > starts[-1] or not comment:
            starts.append(len(words))
            numbers.append(number)
        offset += len(line) + 1
    return words, starts, numbers
