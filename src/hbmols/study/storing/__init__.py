"""Keeps the finished runs in a folder, and reads them back."""
