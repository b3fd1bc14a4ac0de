"""The verdict, suspect cells, residuals, retrospectives and influence."""
