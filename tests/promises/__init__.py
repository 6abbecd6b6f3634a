"""The two promises: released programs and stored files keep working."""
