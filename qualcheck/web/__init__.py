"""The application in the browser: a front over the library, with no rule of its own."""
