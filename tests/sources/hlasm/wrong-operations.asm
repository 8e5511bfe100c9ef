         MACRO
         CLEAR
         MEND
         CLAER 5
         COPY  NOWHERE
         AIF   (1 EQ 1)
         AELSE
         AEND
:&X      SETA  1
&A       SETA  1+
         AGO   .NOWHERE
