"""The paper's sources and studies."""
