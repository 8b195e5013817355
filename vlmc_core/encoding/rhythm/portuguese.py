"""Portuguese syllables and stress, from the spelling."""

import re

from vlmc_core.encoding.rhythm.language import (
    CLUSTERS,
    Language,
    Pronunciation,
    divide,
    is_spelled_out,
    spelled_out,
    table,
    word_set,
)

_V = "aeiouyà-æè-ïò-öø-ý"
_NUCLEUS = re.compile(
    rf"""
    (?!(?<=[gq])[uü][{_V}] | y[{_V}])                     # not the u of que and gua, nor the y of Yara
    (?: ã[eoi] | õe | ^ao(?=s?$)
      | (?<=^r)e(?=u[nt]) | (?<=^pr)o(?=ib)               # re-u-nir, pro-i-bir
      | u(?=i(?:ç|dade|dor|ment|r[áãi])) (?<!^cu)          # cons-ti-tu-i-ção, but cui-da-do
      | (?:[aeouáéóâêô][iy] | [aeioáéâê]u)                # a falling diphthong, unless its i or u is a syllable:
        (?!nh | [lmnz](?![{_V}]) | r(?![r{_V}]) | (?<=i)u)  # ra-i-nha, a-in-da, ju-iz, sa-ir, sa-iu
      | [{_V}] )
    """,
    re.VERBOSE,
)
_ACCENT = re.compile("[áéíóúâêô]")
_WEAK_ENDING = re.compile("(?:[aeoy]s?|am|em|ens)$")
_FINAL_GLIDE = re.compile("[iu][aeo]s?$|e[ao]s?$|oas?$")
_FOREIGN = re.compile(
    r"[^'a-jl-vxzáàâãçéêíóôõúü]|([abdfglmptvz])\1|[^aeiouáâãéêíóôúlmrsxz]$|[pst]h|^s[^aeiouáâãéêíóôõú]"
)
_ONSETS = CLUSTERS | {"lh", "nh"}
_LETTERS = {**dict.fromkeys("fjlmnrs", (2, 0)), "h": (2, 1), "w": (2, 0), "y": (3, 0)}

_TITLES = table(
    """sr. senhor, sra. senhora, srs. senhores, sras. senhoras, srta. senhorita, dr. doutor, dra. doutora,
    drs. doutores, prof. professor, profa. professora, eng. engenheiro, exmo. excelentíssimo, exma. excelentíssima,
    sto. santo, sta. santa, av. avenida, pág. página, págs. páginas, pp. páginas, art. artigo, vol. volume,
    séc. século, tel. telefone, cf. confira, gen. general, cel. coronel, pe. padre"""
)
_READINGS = table(
    """etc. etcétera, ltda. limitada, cia. companhia, jr. júnior, exa. excelência, nº número,
    n.º número, etc etcétera, sr senhor, sra senhora, dr doutor, dra doutora,
    km quilômetros,
    kg quilos, cm centímetros, mm milímetros, % por cento, & e, $ dólares, us$ dólares, r$ reais, cr$ cruzeiros,
    € euros, £ libras"""
)
_CLITICS = "me te se o a os as lo la los las no na nos nas vos lhe lhes mo ma mos mas to ta lho lha lhos lhas"


def portuguese(*, final_hiatus: bool) -> Language:
    return Language(
        "pt",
        lambda words: [pronounce(word, final_hiatus=final_hiatus) for word in words],
        letter_names=_LETTERS,
        readings=_TITLES | _READINGS,
        titles=_TITLES,
        hyphen_clitics=word_set(_CLITICS),
        decimal_word="vírgula",
    )


def pronounce(word: str, *, final_hiatus: bool = False) -> Pronunciation:
    """
    >>> pronounce("história"), len(pronounce("história", final_hiatus=True).syllables)
    (Pronunciation(syllables=[(0, 3), (3, 5), (5, 8)], stress=1, guessed=False), 4)
    """
    spelling = word.lower()
    nuclei = [match.span() for match in _NUCLEUS.finditer(spelling)]
    if not nuclei or is_spelled_out(word):
        return spelled_out(word, _LETTERS)
    last = len(nuclei) - 1
    if accent := _ACCENT.search(spelling):
        stress = next(index for index, (_, end) in enumerate(nuclei) if accent.start() < end)
        if not final_hiatus and stress < last - 1 and _FINAL_GLIDE.match(spelling, nuclei[-2][0]):
            nuclei[-2:] = [(nuclei[-2][0], nuclei[-1][1])]
    else:
        start, end = nuclei[-1]
        heavy = end - start > 1 or not _WEAK_ENDING.match(spelling, start)
        stress = last if heavy else max(last - 1, 0)
    guessed = len(word) > 1 and spelling != "sob" and bool(_FOREIGN.search(spelling))
    return Pronunciation(divide(spelling, nuclei, _ONSETS), stress, guessed)
