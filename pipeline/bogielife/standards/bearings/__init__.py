"""Ratings and lives of rolling bearings by ISO 281:2007 (GOST 18855-2013)."""
