"""The study builder: forms that are made from the schema, and that edit the study file."""
