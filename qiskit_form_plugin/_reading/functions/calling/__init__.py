"""How each call is made, which ``calls.py`` decides.

It is followed, modelled, run by Python, or run behind proxies (``sheltered.py``). If all that
fails, the function is read again (``retries.py``), with the call as a table (``call_tables.py``).
"""
