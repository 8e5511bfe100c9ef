HERE     MOVE  A,B
         MNOTE 4,'careful'
