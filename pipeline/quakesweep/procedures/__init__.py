"""Procedures that choose the intensity of the next run, for one variant under one record.

They are pure logic, and use no engine, cluster or files.
"""
