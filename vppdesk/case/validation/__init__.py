"""From a document to a case, with every problem found at once."""
