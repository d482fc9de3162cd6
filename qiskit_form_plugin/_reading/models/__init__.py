"""Turn other libraries' models into constraints. Each library is imported only when it is used."""
