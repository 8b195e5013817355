"""The Start page's settings."""

from vlmc_app.state.declaring.kinds import Choice, Text, Travel

LANGUAGE = Choice("start.language", labels={"en": "EN", "pt": "PT", "es": "ES"}, link=Travel.NEVER)
SENTENCE = Text("start.sentence.*", longest=120)  # for each language
