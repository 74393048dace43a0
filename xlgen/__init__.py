"""Live Excel workbooks for generational mortality tables."""
