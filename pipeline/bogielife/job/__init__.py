"""The job file: schema, reading and steel cards."""
