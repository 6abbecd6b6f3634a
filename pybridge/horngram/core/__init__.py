"""What every formalism shares: the core grammar, features, forests, trees and errors."""
