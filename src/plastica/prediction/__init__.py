"""Trained models: what turns the values of a series or a sequence into predictions."""
