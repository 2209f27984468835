"""The readers and writers of every file format: parameters, trees, scenarios, tables, bags, URDFs and recordings."""
