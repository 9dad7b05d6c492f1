"""What a party is sent: its statements and invoices, as printable pages, CSV and workbooks."""
