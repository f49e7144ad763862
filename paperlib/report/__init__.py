"""A chapter's second part: `Report`, and a module for each chapter's answer, tables and figures."""
