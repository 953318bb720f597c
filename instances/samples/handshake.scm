/* A client asks, is granted a lock, works and releases it. The server starts over only
   on 'release'. Can the client work while the server believes the lock to be free? */

scm handshake :

nb_channels = 2 ;  // 0 leads to the server, and 1 back
lossy : 0, 1

parameters :
real request ;
real grant ;
real release ;

automaton client :
initial : 0
state 0 :
to 1 : when true , 0 ! request ;
state 1 :
to 1 : when true , 0 ! request ;  // A retry, in case the first was lost.
to 2 : when true , 1 ? grant ;
state 2 :
to 0 : when true , 0 ! release ;

automaton server :
initial : 0
state 0 :
to 1 : when true , 0 ? request ;
state 1 :
to 1 : when true , 1 ! grant ;
to 0 : when true , 0 ? release ;

bad_states :
(automaton client : in 2 : true  automaton server : in 0 : true)
