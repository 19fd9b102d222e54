"""Verifying and signing a PDF dossier. The PDF is untrusted input throughout."""
