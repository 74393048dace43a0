"""From sheets to an .xlsx file: addresses, names, theme and charts."""
