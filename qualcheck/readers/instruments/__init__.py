"""What testers and bench instruments write, brought into the form of an ordinary table."""
