"""Brute force, which shares nothing with the package."""

IUPAC = {
    **{"A": "A", "C": "C", "G": "G", "T": "T", "R": "AG", "Y": "CT", "S": "CG", "W": "AT"},
    **{"K": "GT", "M": "AC", "B": "CGT", "D": "AGT", "H": "ACT", "V": "ACG", "N": "ACGT"},
}
COMPLEMENT = str.maketrans("ACGT", "TGCA")


def windows(text, length):
    return ((at, text[at : at + length]) for at in range(len(text) - length + 1))


def matches(text, pattern, k, differs=lambda t, p: t != p, index=0):
    """(position, mismatches, 0, index) of each match."""
    counts = (
        (at, sum(map(differs, window, pattern))) for at, window in windows(text, len(pattern))
    )
    return [(at, count, 0, index) for at, count in counts if count <= k]


def dna_matches(text, pattern, k, strict=()):
    """(position, mismatches, 0, 0, strand) of each match on either strand."""
    found = []
    for at, window in windows(text, len(pattern)):
        for strand, read in (1, window), (-1, window.translate(COMPLEMENT)[::-1]):
            wrong = [p != "N" and t not in IUPAC[p] for t, p in zip(read, pattern, strict=True)]
            if sum(wrong) <= k and not any(wrong[j] for j in strict):
                found.append((at, sum(wrong), 0, 0, strand))
    return found
