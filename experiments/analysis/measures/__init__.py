"""The measures, each a pure function of the log. `docs/measures.md` defines them."""
