"""Running a job: recipes, provenance, writing, locking, downloads and the report."""
