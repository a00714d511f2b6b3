"""The shortest tour through many stops."""
