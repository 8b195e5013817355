"""Forward and perfect sampling."""
