         MOEV  A,B
