"""The guided first start: one joint at a time, with a person watching. Start reading at `guide`."""
