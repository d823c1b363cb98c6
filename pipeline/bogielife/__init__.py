"""Fatigue life of cast freight-bogie parts."""
