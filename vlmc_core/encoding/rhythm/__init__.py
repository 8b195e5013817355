"""The five-symbol rhythm code: from tokens to spoken words, to syllables and stress, to prosodic words."""
