"""What tags and marks are called: Universal Dependencies' word classes and relations, and the Penn Treebank's tags."""


def _names(listed: str) -> dict[str, str]:
    return dict(entry.strip().split(" ", 1) for entry in listed.split(";"))


UNIVERSAL = _names(
    """ADJ adjective; ADP adposition; ADV adverb; AUX auxiliary; CCONJ coordinating conjunction; DET determiner;
    INTJ interjection; NOUN noun; NUM numeral; PART particle; PRON pronoun; PROPN proper noun; PUNCT punctuation mark;
    SCONJ subordinating conjunction; SYM symbol; VERB verb; X unclassified word"""
)

PENN = _names(
    """CC coordinating conjunction; CD numeral; DT determiner; EX existential “there”; FW foreign word;
    IN preposition or subordinator; JJ adjective; JJR comparative adjective; JJS superlative adjective; MD modal;
    NN singular noun; NNS plural noun; NNP singular proper noun; NNPS plural proper noun; PDT predeterminer;
    POS possessive ending; PRP personal pronoun; PRP$ possessive pronoun; RB adverb; RBR comparative adverb;
    RBS superlative adverb; RP particle; UH interjection; VB base-form verb; VBD past-tense verb; VBG -ing form;
    VBN past participle; VBP present-tense verb; VBZ third-person singular verb; WDT wh-determiner; WP wh-pronoun;
    WP$ possessive wh-pronoun; WRB wh-adverb"""
)

RELATIONS = _names(
    """acl adnominal clause's head; advcl adverbial clause's head; advmod adverbial modifier; amod adjectival modifier;
    appos apposition; aux auxiliary; case case marker; cc coordinator; ccomp complement clause's head; clf classifier;
    compound part of a compound; conj conjunct; cop copula; csubj subject clause's head; det determiner;
    discourse discourse marker; expl expletive; fixed part of a fixed expression; flat part of a flat name;
    iobj indirect object; mark subordinator; nmod nominal modifier; nsubj subject; nummod numeric modifier; obj object;
    obl oblique; parataxis paratactic clause's head; punct punctuation mark; root sentence's head; vocative vocative;
    xcomp open complement's head"""
)

PUNCTUATION = {
    **_names(
        ', comma; . full stop; : colon; ? question mark; ! exclamation mark; " quotation mark; — dash; … ellipsis'
    ),
    **_names("( opening bracket; ) closing bracket; w run of words"),
    ";": "semicolon",
}
