"""Telling whether new bits are a bijection of old ones, and finding steps that do it in place."""
