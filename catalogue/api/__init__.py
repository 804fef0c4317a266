"""What `from catalogue import …` offers. It joins the parts, and only it may."""
