"""What a sheet says. Each module turns a part of the derivation into blocks of the document."""
