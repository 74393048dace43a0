"""Graduation: smooth rates from one experience, by a law, a GLM or a smoother."""
