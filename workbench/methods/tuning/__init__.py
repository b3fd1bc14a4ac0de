"""What XSA and ADAPT share."""
