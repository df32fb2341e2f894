"""What makes one circuit better than another, one objective a file."""
