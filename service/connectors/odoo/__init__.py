"""From Odoo's manufacturing orders to order books, and from the night's plans back."""
