"""Local accounts with lockout and password reset, and optional single sign-on."""
