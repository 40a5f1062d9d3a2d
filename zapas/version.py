"""The program version, stored with every run."""

VERSION = "0.2.0"
