"""Recognise comparison matrices and lists of judgements in a grid."""
