"""Formula sheets: `content` builds one document, and a markup and its templates lay it out."""
