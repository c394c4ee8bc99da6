"""The values that pass between the tables, the engine and the pipeline."""
