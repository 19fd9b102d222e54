# Synthetic: no real part was tested. report.pdf can stand in place of this file.
format: 1
summary: report.pdf
